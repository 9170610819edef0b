export { Application, Bean, Component, Configuration, Repository, Service } from './components.ts';
export { PostConstruct } from './lifecycle.ts';
export { Handler } from './triggers.ts';
export { type Lazy, Order, Primary, Qualifier } from './wiring.ts';
