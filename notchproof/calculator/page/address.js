// Keeps the case in the page's address. Each solve has an entry in the history, and the edits after it share one.

const isSolved = () => history.state?.isSolved;

export function rememberEdit(words) {
  if (`?${words}` === location.search) return;
  history[isSolved() ? "pushState" : "replaceState"]({ isSolved: false }, "", `?${words}`);
}

export function rememberSolve(words) {
  history.replaceState({ isSolved: true }, "", `?${words}`);
}

// For what belongs to the present entry, as a sweep of its case does.
export function amend(words) {
  history.replaceState(history.state, "", `?${words}`);
}

export const wasOnlyEdited = () => isSolved() === false;
