/** Text without its accents: `Crème` gives `Creme`. Marks that make another letter, as in kana or Devanagari, stay. */
export function withoutAccents(text: string): string {
  return text
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize('NFC');
}
