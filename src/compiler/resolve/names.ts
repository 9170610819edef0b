/** Spring's rule: `OrderStore` gives `orderStore`, but `URLSigner` stays as it is. */
export function beanNameOf(className: string): string {
  return /^\p{Lu}{2}/u.test(className) ? className : className.charAt(0).toLowerCase() + className.slice(1);
}

/** `closeDay` gives `close-day`, and `sendHTTPReport` gives `send-http-report`. */
export function kebabCase(name: string): string {
  return name
    .replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z])/g, '$1$3-$2$4')
    .replaceAll('_', '-')
    .toLowerCase();
}

/** "an OrderStore", "a Mailer". */
export function withArticle(noun: string): string {
  return `${/^([aeio]|un)/i.test(noun) ? 'an' : 'a'} ${noun}`;
}
