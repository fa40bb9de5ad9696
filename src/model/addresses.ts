/** The addresses of a site and its base, of which pages are to show only the first. */
export type Addresses = [shown: string, other: string];

/** The ways in which a page may print an address, from the longest. */
function formsOf(address: string): string[] {
  const { href, origin, host, hostname } = new URL(address);
  const whole = href.replace(/[?#].*|\/$/g, '');
  return [...[whole, origin, host].flatMap((form) => [form, encodeURIComponent(form)]), hostname];
}

/** Makes the function that writes either address as the shown one, or as `standIn`. */
export function respeller([shown, other]: Addresses, standIn?: string): (text: string) => string {
  const wanted = formsOf(shown);
  const spellings = new Map<string, string>();
  for (const forms of [wanted, formsOf(other)])
    forms.forEach((form, index) => spellings.has(form) || spellings.set(form, wanted[index] ?? form));
  const forms = [...spellings.keys()].sort((a, b) => b.length - a.length);
  const either = forms.map((form) => form.replace(/[^\w]/g, '\\$&')).join('|');
  const pattern = new RegExp(`(?:${either})(?![\\w-]|:\\d)`, 'g');
  return (text) => text.replace(pattern, (form) => standIn ?? spellings.get(form) ?? form);
}
