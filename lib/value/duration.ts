const DURATION = /^(-?)PT(?=\d)(?:(\d{1,20})H)?(?:(\d{1,20})M)?(?:(\d{1,20})(?:\.(\d{1,9}))?S)?$/;

/** Whether text that starts with these two codes could be a duration, which spares all other text a closer look. */
export function mayBeDuration(first: number, second: number): boolean {
  return (first === 0x50 && second === 0x54) || (first === 0x2d && second === 0x50);
}

/** The length of an ISO 8601 duration such as `PT1H30M`, which is how Arrow's are shown. Nothing for any other text. */
export function nanosecondsOf(text: string): bigint | undefined {
  const match = mayBeDuration(text.charCodeAt(0), text.charCodeAt(1)) && DURATION.exec(text);
  if (!match) return undefined;
  const [, sign, hours = '0', minutes = '0', seconds = '0', fraction = ''] = match;
  const whole = (BigInt(hours) * 60n + BigInt(minutes)) * 60n + BigInt(seconds);
  return BigInt(`${sign}${whole}${fraction.padEnd(9, '0')}`);
}
