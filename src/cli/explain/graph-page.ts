import { groupBy } from '../../compiler/collections.ts';

export interface Graph {
  title: string;
  nodes: { label: string; detail: string; isFunction: boolean }[];
  /** By index into `nodes`. */
  edges: { from: number; to: number; lazy: boolean }[];
}

const BOX = { width: 220, height: 44 };
const STEP = { x: 290, y: 60 };

/** The graph as one page with no script and nothing to fetch. Each bean is to the right of all that need it. */
export function graphPage(graph: Graph): string {
  const places = layOut(graph);
  const at = (index: number) => places[index] ?? { x: 0, y: 0 };
  const curves = graph.edges.map(({ from, to, lazy }) => {
    const [x1, y1, x2, y2] = [at(from).x + BOX.width, at(from).y + BOX.height / 2, at(to).x, at(to).y + BOX.height / 2];
    return `<path class="${lazy ? 'lazy' : 'eager'}" d="M${x1} ${y1} C${x1 + 40} ${y1} ${x2 - 40} ${y2} ${x2} ${y2}"/>`;
  });
  const boxes = graph.nodes.map(
    (
      { label, detail, isFunction },
      index,
    ) => `<g class="${isFunction ? 'function' : 'bean'}" transform="translate(${at(index).x} ${at(index).y})">
      <title>${escapeHtml(`${label}: ${detail}`)}</title><rect width="${BOX.width}" height="${BOX.height}" rx="6"/>
      <text x="10" y="19">${escapeHtml(clip(label))}</text><text class="detail" x="10" y="35">${escapeHtml(clip(detail))}</text></g>`,
  );
  const extent = (axis: 'x' | 'y') => places.reduce((most, place) => Math.max(most, place[axis]), 0) + STEP[axis];

  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><title>${escapeHtml(graph.title)}</title>
<style>
  body { font: 14px system-ui, sans-serif; margin: 24px; color: #1c2b36 }
  rect { fill: #eef5fa; stroke: #7fa6c2 } .function rect { fill: #ffeccb; stroke: #c9973f }
  text { fill: currentColor } .detail { font-size: 11px; opacity: .7 }
  path { fill: none; stroke: #7b8c99 } .lazy { stroke-dasharray: 5 4 }
</style>
<h1>${escapeHtml(graph.title)}</h1><p>Each needs what it is joined to on its right. A dashed line is lazy.</p>
<svg width="${extent('x')}" height="${extent('y')}">${curves.join('\n')}${boxes.join('\n')}</svg></html>
`;
}

function layOut({ nodes, edges }: Graph): { x: number; y: number }[] {
  const incoming = groupBy(edges, ({ to }) => to);
  const columns = new Map<number, number>();
  function columnOf(index: number): number {
    if (!columns.has(index)) {
      // Set first, which ends a cycle.
      columns.set(index, 0);
      const after = incoming.get(index)?.map(({ from }) => columnOf(from) + 1) ?? [];
      columns.set(index, Math.max(nodes[index]?.isFunction ? 0 : 1, ...after));
    }
    return columns.get(index) as number;
  }

  // Those that are joined to nothing go last in their column.
  const joined = new Set(edges.flatMap(({ from, to }) => [from, to]));
  const order = [...nodes.keys()].sort((a, b) => Number(joined.has(b)) - Number(joined.has(a)));
  const filled: number[] = [];
  const places: { x: number; y: number }[] = [];
  for (const index of order) {
    const column = columnOf(index);
    filled[column] = (filled[column] ?? -1) + 1;
    places[index] = { x: 1 + column * STEP.x, y: 1 + filled[column] * STEP.y };
  }
  return places;
}

function clip(text: string): string {
  return text.length > 27 ? `${text.slice(0, 26)}…` : text;
}

function escapeHtml(text: string): string {
  return text.replace(/[&<>"]/g, (symbol) => `&#${symbol.charCodeAt(0)};`);
}
