// Draws ratios as bars that start at 1x, on a scale on which twice as fast and half as fast are equally long.

export interface Bar {
  readonly label: string;
  readonly ratio: number;
}

const [WIDTH, LABELS_END, BARS_START, BARS_END] = [940, 480, 540, 890];
const [TOP, ROW, BAR] = [48, 24, 16];

const STYLE = `text { font: 13px system-ui, sans-serif; fill: #1f2328 } line { stroke: #d1d9e0 }
.ground { fill: #fff } .faster { fill: #0969da } .slower { fill: #bc4c00 }
@media (prefers-color-scheme: dark) {
  text { fill: #f0f6fc } line { stroke: #3d444d } .ground { fill: #0d1117 } .faster { fill: #4493f8 } .slower { fill: #db6d28 }
}`;

const text = (x: number, y: number, anchor: string, content: string): string =>
  `<text x="${x}" y="${y}" text-anchor="${anchor}">${content.replace(/[<>&]/g, (mark) => `&#${mark.charCodeAt(0)};`)}</text>`;

/** An SVG picture, for light and dark pages. */
export function drawChart(title: string, bars: readonly Bar[]): string {
  const doublings = bars.map(({ ratio }) => Math.log2(ratio));
  const [least, most] = [Math.floor(Math.min(-1, ...doublings)), Math.ceil(Math.max(1, ...doublings))];
  const xOf = (doubling: number): number =>
    Math.round(BARS_START + ((doubling - least) / (most - least)) * (BARS_END - BARS_START));
  const bottom = TOP + bars.length * ROW;

  const parts = [text(WIDTH / 2, 18, "middle", title)];
  for (let doubling = least; doubling <= most; doubling++) {
    const x = xOf(doubling);
    parts.push(
      `<line x1="${x}" x2="${x}" y1="${TOP - 4}" y2="${bottom}"/>`,
      text(x, TOP - 8, "middle", `${2 ** doubling}x`),
    );
  }
  for (const [i, { label, ratio }] of bars.entries()) {
    const [y, origin, end] = [TOP + i * ROW, xOf(0), xOf(doublings[i])];
    const isFaster = ratio >= 1;
    const box = `x="${Math.min(origin, end)}" y="${y}" width="${Math.abs(end - origin)}" height="${BAR}"`;
    parts.push(
      text(LABELS_END, y + BAR - 3, "end", label),
      `<rect class="${isFaster ? "faster" : "slower"}" ${box}/>`,
      text(end + (isFaster ? 5 : -5), y + BAR - 3, isFaster ? "start" : "end", `${ratio.toFixed(2)}x`),
    );
  }
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 8}" role="img">
<title>${title}</title>
<style>${STYLE}</style>
<rect class="ground" width="100%" height="100%"/>
${parts.join("\n")}
</svg>
`;
}
