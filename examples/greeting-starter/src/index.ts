export { GreetingAutoConfiguration } from './auto-configuration.js';
export { type Greeter, PoliteGreeter } from './greeter.js';
export { GreetingSettings } from './settings.js';
