import type { Graph } from './graph.js';
import { toSvg, xml } from './svg.js';

const STYLE = `
body { margin: 0; height: 100vh; display: flex; flex-direction: column; font: 14px system-ui, sans-serif; color: #1e293b; }
header { display: flex; flex-wrap: wrap; gap: 8px 20px; align-items: center; padding: 10px 20px; border-bottom: 1px solid #cbd5e1; }
h1 { margin: 0; font-size: 17px; }
output { color: #64748b; }
main { flex: 1; min-height: 0; overflow: auto; }
svg { display: block; margin: auto; }
.fit svg { max-width: 100%; max-height: 100%; }
.node { cursor: pointer; }
.faded { opacity: 0.13; }
`;

const SCRIPT = `
const all = (selector) => [...document.querySelectorAll(selector)];
const [[main], [fit], [search], [status], nodes, edges] = ['main', '#fit', '#search', 'output', '.node', '.edge'].map(all);
const help = status.value;
const pathOf = (node) => node.querySelector('title').textContent;

function reach(start, near, far) {
  const found = new Set([start]);
  for (const id of found) for (const edge of edges) if (edge.dataset[near] === id) found.add(edge.dataset[far]);
  return found;
}
function light(...groups) {
  const fade = (element, ...ids) =>
    element.classList.toggle('faded', groups.length > 0 && !groups.some((group) => ids.every((id) => group.has(id))));
  for (const node of nodes) fade(node, node.dataset.node);
  for (const edge of edges) fade(edge, edge.dataset.from, edge.dataset.to);
}

main.onclick = ({ target }) => {
  const node = target.closest('.node');
  status.value = node ? pathOf(node) : help;
  if (node) light(reach(node.dataset.node, 'from', 'to'), reach(node.dataset.node, 'to', 'from'));
  else light();
};
search.oninput = () => {
  const found = nodes.filter((node) => node.textContent.toLowerCase().includes(search.value.toLowerCase()));
  light(new Set(found.map((node) => node.dataset.node)));
  found[0]?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
};
fit.onchange = () => main.classList.toggle('fit', fit.checked);
`;

/** One file that loads nothing else. */
export function toPage(graph: Graph): string {
  const name = xml(graph.name);
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${name}</title>
<style>${STYLE}</style>
<header>
<h1>${name}</h1>
<input id="search" type="search" placeholder="Find a name or a type" aria-label="Find a name or a type">
<label><input id="fit" type="checkbox" checked autocomplete="off"> Fit to the window</label>
<output>Click a box to see all that it needs, and all that needs it.</output>
</header>
<main class="fit">
${toSvg(graph)}</main>
<script>${SCRIPT}</script>
</html>
`;
}
