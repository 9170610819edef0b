import { ConfigurationProperties } from 'thaw';
import type { StoredUser, UserStore } from 'thaw/security';

/** Being a `UserStore` switches form login on. */
@ConfigurationProperties('staff')
export class Accounts implements UserStore {
  accounts: StoredUser[] = [];

  find(name: string): StoredUser | undefined {
    return this.accounts.find((account) => account.name === name);
  }
}
