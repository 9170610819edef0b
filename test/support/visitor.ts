/** Makes requests as a browser does: it asks for pages, and keeps cookies. */
export class Visitor {
  cookies = new Map();

  constructor(instance) {
    this.instance = instance;
  }

  async request(method, url, { headers = {}, ...options } = {}) {
    const cookie = [...this.cookies].map((pair) => pair.join('=')).join('; ');
    const all = { accept: 'text/html', ...(cookie && { cookie }), ...headers };
    const response = await this.instance.request(method, url, { ...options, headers: all });
    for (const text of response.cookies ?? []) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(text);
      if (/Max-Age=0/.test(text)) this.cookies.delete(name);
      else this.cookies.set(name, value);
    }
    return response;
  }

  get(url, headers = {}) {
    return this.request('GET', url, { headers });
  }

  post(url, fields = {}, headers = {}) {
    return this.request('POST', url, formOf(fields, headers));
  }
}

export function formOf(fields, headers = {}) {
  const body = typeof fields === 'string' ? fields : `${new URLSearchParams(fields)}`;
  return { body, headers: { 'content-type': 'application/x-www-form-urlencoded', ...headers } };
}

export async function multipartOf(entries) {
  const form = new FormData();
  for (const [name, value] of entries) form.append(name, value);
  const encoded = new Response(form);
  return {
    body: Buffer.from(await encoded.arrayBuffer()),
    headers: { 'content-type': encoded.headers.get('content-type') },
  };
}
