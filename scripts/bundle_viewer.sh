#!/bin/bash
# Rewrites the calculator's copy of three.js, with only the parts that its viewers use.
# It needs Node.js. To upgrade, change the version here, run this, and run the browser tests.
set -euo pipefail
three=0.188.0 esbuild=0.28.2
page=$(cd "$(dirname "$0")/../notchproof/calculator/page" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
npm install --silent --no-save --ignore-scripts --prefix . "three@$three" "esbuild@$esbuild"
cat > parts.js <<'PARTS'
export {
  AmbientLight, BufferAttribute, BufferGeometry, Color, DirectionalLight, LineBasicMaterial, LineSegments, MOUSE, Mesh,
  MeshLambertMaterial, OrthographicCamera, Raycaster, Scene, TOUCH, Vector2, Vector3, WebGLRenderer,
} from "three";
export { OrbitControls } from "three/addons/controls/OrbitControls.js";
export { SVGRenderer } from "three/addons/renderers/SVGRenderer.js";
PARTS
node_modules/.bin/esbuild parts.js --bundle --minify --format=esm --log-level=warning --legal-comments=none \
    --banner:js="// three.js $three, under the MIT licence in three.LICENSE.txt. Built by scripts/bundle_viewer.sh." \
    --outfile="$page/three.min.js"
cp node_modules/three/LICENSE "$page/three.LICENSE.txt"
