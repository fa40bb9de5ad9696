/** Equal for the spellings of one page's URL or path: `/x`, `/x/`, `/x.html` and `/x/index.html`. */
export function pageKey(address: string): string {
  return address.replace(/(\/(index\.html?)?|\.html?)$/, '');
}
