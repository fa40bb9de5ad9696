/** Nothing on the page can reach the CSS animations inside an SVG image. This holds them an hour in, when the finite ones are over. */
const STILL = '<style>*{animation-delay:-3600.25s!important;animation-play-state:paused!important}</style>';

/** The SVG with its CSS animations held still, or nothing if it has none. */
export function stillSvg(body: Buffer): Buffer | undefined {
  // Latin-1 keeps every byte as it is.
  const svg = body.toString('latin1');
  const end = svg.lastIndexOf('</svg>');
  return end >= 0 && svg.includes('keyframes')
    ? Buffer.from(svg.slice(0, end) + STILL + svg.slice(end), 'latin1')
    : undefined;
}
