import { ConfigurationProperties } from 'thaw';

@ConfigurationProperties('thaw.web.static')
export class StaticSettings {
  /** The folders to serve, read at build. Of two files of one name, the first wins. The default is static, public. */
  locations?: string[];
  /** The default has a browser ask each time, and get a 304 if the file is as it was. */
  cacheControl = 'no-cache';
}

@ConfigurationProperties('thaw.messages')
export class MessageSettings {
  /** The bundles' path without the locale and the extension, read at build. The default is messages. */
  basename?: string;
  /** The language of the bundle that names none. */
  defaultLocale = 'en';
  /** The query parameter by which a visitor chooses a language, and the cookie that remembers it. */
  parameter = 'lang';
}
