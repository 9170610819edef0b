import { contendersIn, figure, medianOf, type Results } from '../results.ts';

const CASE = '200 beans';
const [WIDTH, LABELS, ROW, TOP] = [760, 250, 26, 48];
const BARS = WIDTH - LABELS - 70;

/** An SVG of the cold starts at 200 beans. It has its own background, so it reads on a light or a dark page. */
export function chartOf(results: Results): string {
  const bars = contendersIn(results, CASE)
    .map((name) => ({ name, time: medianOf(results, CASE, name, 'response') }))
    .sort((a, b) => a.time - b.time);
  const longest = bars.at(-1)?.time ?? 1;
  const height = TOP + bars.length * ROW + 12;

  const rows = bars.map(({ name, time }, index) => {
    const [y, width] = [TOP + index * ROW, Math.max(1, Math.round((time / longest) * BARS))];
    const [colour, weight] = name === 'Thaw' ? ['#0969da', 'bold'] : ['#afb8c1', 'normal'];
    return `  <g font-weight="${weight}">
    <text x="${LABELS - 10}" y="${y + 14}" text-anchor="end">${name}</text>
    <rect x="${LABELS}" y="${y}" width="${width}" height="18" fill="${colour}"/>
    <text x="${LABELS + width + 6}" y="${y + 14}">${figure(time)}</text>
  </g>`;
  });
  const title = `Milliseconds from load to first response, ${CASE}`;
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" font-family="sans-serif" font-size="13" fill="#1f2328">
  <title>${title}</title>
  <rect width="${WIDTH}" height="${height}" rx="6" fill="#fff"/>
  <text x="${WIDTH / 2}" y="28" text-anchor="middle" font-size="15">${title}</text>
${rows.join('\n')}
</svg>
`;
}
