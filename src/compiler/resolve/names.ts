/** Spring's rule: `OrderStore` gives `orderStore`, but `URLSigner` stays as it is. */
export function beanNameOf(className: string): string {
  return /^\p{Lu}{2}/u.test(className) ? className : className.charAt(0).toLowerCase() + className.slice(1);
}

/** "an OrderStore", "a Mailer". */
export function withArticle(noun: string): string {
  return `${/^([aeio]|un)/i.test(noun) ? 'an' : 'a'} ${noun}`;
}
