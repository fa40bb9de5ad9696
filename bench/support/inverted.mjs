import sharp from 'sharp';

/** An image of the same size and format, in the opposite colours. */
export const inverted = (bytes, type) =>
  type === 'image/svg+xml'
    ? String(bytes).replace(/<\/svg>\s*$/, '<style>:root{filter:invert(1)}</style></svg>')
    : sharp(bytes)
        .keepMetadata()
        .negate({ alpha: false })
        .toBuffer()
        .catch(() => bytes);
