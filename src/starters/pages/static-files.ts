import type { FallbackHandler, WebRequest, WebResponse } from 'thaw/web';
import type { StaticSettings } from './settings.ts';

/** A bean of this type takes the place of the static folders. */
export interface ResourceHandler extends FallbackHandler {}

type StaticFile = [type: string, etag: string, load: () => Promise<{ default: string | Uint8Array }>];

const WELCOME = 'index.html';

export class StaticFiles implements ResourceHandler {
  constructor(
    private readonly files: Map<string, StaticFile>,
    private readonly settings: StaticSettings,
  ) {}

  async handle(request: WebRequest): Promise<WebResponse | undefined> {
    const { method, segments, path, contextPath } = request;
    // An encoded slash would be a second spelling of a path.
    if ((method !== 'GET' && method !== 'HEAD') || segments.some((segment) => segment.includes('/'))) return undefined;
    const name = segments.join('/');
    const file = this.files.get(path.endsWith('/') ? name + WELCOME : name);
    if (!file) {
      const location = `${contextPath}/${segments.map(encodeURIComponent).join('/')}/`;
      return this.files.has(`${name}/${WELCOME}`) ? { status: 301, headers: { location } } : undefined;
    }

    const [type, etag, load] = file;
    const headers = { etag, 'cache-control': this.settings.cacheControl };
    const known = request.headers['if-none-match'];
    if (known === '*' || known?.includes(etag)) return { status: 304, headers };
    const body = (await load()).default;
    return { status: 200, headers: { ...headers, 'content-type': type, 'x-content-type-options': 'nosniff' }, body };
  }
}
