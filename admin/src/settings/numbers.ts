const MEGABYTE = 1024 * 1024;

/** A number with a decimal point or comma, and perhaps spaces between its thousands. */
export function parseDecimal(typed: string): number | null {
  const text = typed.replace(/\s/g, '').replace(',', '.');
  return /^(\d+\.?\d*|\.\d+)$/.test(text) ? Number(text) : null;
}

/** In a count, "5,000" can only mean five thousand. */
export function parseCount(typed: string): number | null {
  const text = typed.replace(/\s/g, '');
  return /^(\d+|\d{1,3}([,.]\d{3})+)$/.test(text) ? Number(text.replace(/\D/g, '')) : null;
}

/** Megabytes as typed, in bytes. */
export function parseMegabytes(typed: string): number | null {
  const megabytes = parseDecimal(typed.replace(/(mi?b|мб)\s*$/i, ''));
  return megabytes === null ? null : Math.round(megabytes * MEGABYTE);
}

export function formatMegabytes(bytes: number): string {
  return (bytes / MEGABYTE).toFixed(6).replace(/\.?0+$/, '');
}
