/** JSON that stays data inside a `<script>` element or a generated source file. */
export function scriptSafe(json: string): string {
  // `@` could start a docblock pragma, which test runners look for anywhere in a file.
  return json.replace(
    /[<>@\u2028\u2029]/g,
    (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
