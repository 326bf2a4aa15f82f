/** Text as YAML that reads back the same, in a block or within brackets. */
export function asScalar(text: string): string {
  const isPlain = /^[\p{L}\p{N}_./(][^,[\]{}\p{Cc}]*$/u.test(text) && !/:(\s|$)|\s#|\s$/.test(text);
  return isPlain ? text : JSON.stringify(text);
}

/** Text as itself in the editor's snippet syntax. */
export const escaped = (text: string): string => text.replace(/[$}\\]/g, '\\$&');
