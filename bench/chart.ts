import type { Result } from "./peers";

const SERIES = [
  { key: "theirs", name: "octoDNS", color: "#d08770" },
  { key: "ours", name: "dnsform", color: "#2f81f7" },
  { key: "floor", name: "dig, nsupdate", color: "#9aa4b2" },
] as const;
const [LEFT, WIDTH, BAR, GROUP, TOP] = [210, 440, 14, 60, 40];

/** Each job has a scale of its own, on which the slowest tool fills the width. */
export function chart(results: Result[]): string {
  const legend = SERIES.map(
    ({ name, color }, index) =>
      `<rect x="${LEFT + index * 110}" y="12" width="12" height="12" fill="${color}"/><text x="${LEFT + index * 110 + 17}" y="22">${name}</text>`,
  );
  const groups = results.flatMap((result, group) => {
    const slowest = Math.max(...SERIES.map(({ key }) => result[key].seconds));
    const bars = SERIES.map(({ key, color }, index) => {
      const [y, width] = [
        TOP + group * GROUP + index * (BAR + 1),
        Math.round((result[key].seconds / slowest) * WIDTH) || 1,
      ];
      return `<rect x="${LEFT}" y="${y}" width="${width}" height="${BAR}" fill="${color}"/><text x="${LEFT + width + 5}" y="${y + 11}">${result[key].seconds.toFixed(2)} s</text>`;
    });
    return [
      `<text x="${LEFT - 10}" y="${TOP + group * GROUP + 26}" text-anchor="end">${result.label}</text>`,
      ...bars,
    ];
  });
  const size = `width="${LEFT + WIDTH + 70}" height="${TOP + results.length * GROUP}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="12">\n<rect ${size} fill="#fff"/>\n${[...legend, ...groups].join("\n")}\n</svg>\n`;
}
