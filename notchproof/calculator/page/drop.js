// Takes a file that is dropped anywhere on the page, and opens it.
import { byId } from "./elements.js";
import { GONE } from "./requests.js";

export function acceptFiles({ files, largest_file: largest }) {
  const limit = `${largest / 1e6} MB`;
  byId("drop-limit").textContent = `${files.map((each) => each.format).join(" or ")}, up to ${limit}. It stays on this machine.`;
  byId("file").accept = files.flatMap((each) => each.endings).join(",");

  function refuse(message) {
    byId("drop").hidden = false;
    byId("drop-error").textContent = message;
    byId("drop").scrollIntoView({ block: "nearest" });
    byId("file").value = "";
  }

  async function open([file, ...others]) {
    if (!file) return;
    if (others.length) return refuse("Drop one file at a time.");
    if (file.size > largest) return refuse(`${file.name} has ${Math.ceil(file.size / 1e5) / 10} MB, and the limit is ${limit}.`);
    const body = await file.arrayBuffer().catch(() => null);
    if (!body) return refuse(`${file.name} cannot be read. If it is a folder, drop the file in it.`);
    const request = fetch(`api/upload?${new URLSearchParams({ name: file.name })}`, { method: "POST", body });
    const reply = await request.then((response) => response.json()).catch(() => ({ error: GONE }));
    if (reply.error) return refuse(`${file.name}: ${reply.error}`);
    // The same file again keeps the loads that the address holds.
    if (new URLSearchParams(location.search).get("upload") === reply.upload) location.reload();
    else location.assign(`?${new URLSearchParams(reply)}`);
  }

  const hasFiles = (event) => event.dataTransfer?.types.includes("Files");
  byId("file").addEventListener("change", () => open([...byId("file").files]));
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.add("dragging");
  });
  addEventListener("dragleave", () => document.body.classList.remove("dragging"));
  addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.remove("dragging");
    open([...event.dataTransfer.files]);
  });
}
