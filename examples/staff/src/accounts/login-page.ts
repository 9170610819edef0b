import { Controller, Get, View, type WebRequest } from 'thaw/web';

@Controller('/login')
export class LoginPage {
  @Get()
  show({ query }: WebRequest): View {
    return new View('login', { failed: query.has('error'), left: query.has('logout') });
  }
}
