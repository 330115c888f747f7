/**
 * Removes accents: `Crème` becomes `Creme`. Combining marks that form a different letter, as in kana or Devanagari, are
 * kept.
 */
export function withoutAccents(text: string): string {
  const bare = text.normalize('NFD').replace(/[\u0300-\u036f]/g, '');
  // Nothing below U+0300 combines with anything, and most Latin text has nothing else left.
  return /[\u0300-\uffff]/.test(bare) ? bare.normalize('NFC') : bare;
}
