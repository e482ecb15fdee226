import { geometricMean } from '../figures.ts';

export interface Strip {
  readonly label: string;
  /** Scoria's time over the peer's, for each query. */
  readonly ratios: readonly number[];
}

const [WIDTH, LEFT, RIGHT, TOP, ROW] = [720, 170, 30, 44, 44];
const TICKS = [1 / 256, 1 / 64, 1 / 16, 1 / 4, 1, 4, 16];

const text = (x: number, y: number, anchor: string, content: string): string =>
  `<text x="${x}" y="${y}" text-anchor="${anchor}">${content.replace(/[<&]/g, (mark) => `&#${mark.charCodeAt(0)};`)}</text>`;

/** A dot for each query and a bar for the geometric mean, on a logarithmic axis. */
export function chartOf(strips: readonly Strip[]): string {
  const all = strips.flatMap(({ ratios }) => ratios);
  const ticks = TICKS.filter((tick) => tick * 4 > Math.min(1, ...all) && tick / 4 < Math.max(1, ...all));
  const [low, high] = [Math.min(...ticks, ...all), Math.max(...ticks, ...all)].map(Math.log);
  const x = (ratio: number): number =>
    Math.round(LEFT + ((Math.log(ratio) - low) / (high - low)) * (WIDTH - LEFT - RIGHT));
  const bottom = TOP + ROW * strips.length;
  const axis = ticks.map(
    (tick) =>
      `<path d="M${x(tick)} ${TOP}V${bottom}" stroke="${tick === 1 ? '#555' : '#ddd'}"/>` +
      text(x(tick), bottom + 18, 'middle', tick < 1 ? `1/${1 / tick}` : `${tick}×`),
  );
  const rows = strips.map(({ label, ratios }, row) => {
    const y = TOP + ROW * (row + 0.5);
    const dots = ratios.map((ratio, i) => `<circle cx="${x(ratio)}" cy="${y - 10 + ((i * 8) % 21)}" r="2.5"/>`);
    const mean = `<path d="M${x(geometricMean(ratios))} ${y - 16}v32" stroke="#b3381a" stroke-width="3"/>`;
    return `${text(LEFT - 14, y + 4, 'end', label)}<g fill="#2a6f97" opacity=".5">${dots.join('')}</g>${mean}`;
  });
  const title = text(
    WIDTH / 2,
    24,
    'middle',
    "Scoria's planning time over the peer's: a dot a query, a bar at the geometric mean",
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 30}" font-family="sans-serif" font-size="13">`,
    '<title>Planning time against peers</title>',
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...[title, ...axis, ...rows],
    '</svg>\n',
  ].join('\n');
}
