export { SecurityAutoConfiguration } from './auto-configuration.ts';
export type { CurrentUser } from './current-user.ts';
export { Authenticated, PermissionsAllowed, RolesAllowed } from './decorators.ts';
export type { StoredUser, UserStore } from './form-login.ts';
export { type PasswordEncoder, ScryptPasswordEncoder } from './passwords.ts';
export type { SecurityRule, SecurityRules } from './rules.ts';
export type { HttpSession } from './sessions.ts';
export { type Authenticator, User } from './user.ts';
