import type { MethodAdvice, MethodCall } from 'thaw';
import { ResponseStatusException } from 'thaw/web';
import type { CurrentUser } from './current-user.ts';
import { type Requirement, satisfies } from './requirement.ts';

export class MethodSecurity implements MethodAdvice {
  constructor(private readonly currentUser: CurrentUser) {}

  around({ options: [requirement], proceed }: MethodCall): unknown {
    if (!satisfies(this.currentUser.require(), requirement as Requirement)) throw new ResponseStatusException(403);
    return proceed();
  }
}
