/** A decorator that fits both a class and a `@Bean` method. */
export type BeanDecorator = ClassDecorator & MethodDecorator;

/**
 * What every decorator returns. The build reads decorators from the source and erases them, so
 * outside a build they do nothing and a test can `new` any class.
 */
export function marker(): void {}

/** Any class, abstract or not. */
export type Class<T = unknown> = abstract new (...args: never) => T;
