// A URL may carry a password, and a signed one carries its key in the query. No message shows them.

/** A URL without its user, password, query and fragment. */
export function displayUrl(url: string): string {
  // A password with an unescaped "/", "?" or "#" spoils the URL, and must not show for that.
  const user = URL.canParse(url) ? /^([\w+.-]+:\/\/)[^/?#]*@/ : /^([\w+.-]+:\/\/).*@/s;
  return url.replace(user, "$1").replace(/[?#].*/s, "");
}

/** A URL in running text, without the punctuation that follows it. */
const URL_IN_TEXT = /\b[a-z][a-z\d+.-]{1,20}:\/\/[^\s"]*[^\s".,:;)]/gi;

/** The text with the secrets of every URL cut out. One with a space in it must be in `known`. */
export function withoutSecrets(text: string, known: readonly string[] = []): string {
  if (!text.includes("://")) return text;
  for (const url of known.filter(hasScheme)) text = text.replaceAll(url, () => displayUrl(url));
  return text.replace(URL_IN_TEXT, displayUrl);
}

/** Whether a location begins as a URL of any kind does. One letter would be a Windows drive. */
export function hasScheme(location: string): boolean {
  return /^[a-z][a-z\d+.-]+:\/\//i.test(location);
}
