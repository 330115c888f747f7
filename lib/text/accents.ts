/**
 * Removes accents: `Crème` becomes `Creme`. Combining marks that form a different letter, as in kana or Devanagari, are
 * kept.
 */
export function withoutAccents(text: string): string {
  return text
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize('NFC');
}
