import { ConfigurationProperties } from 'thaw';

export class Switch {
  enabled = false;
}

/** All are read at build. The class is here so that the keys are known, and completed by editors. */
@ConfigurationProperties('thaw.openapi')
export class OpenApiSettings {
  title = 'API';
  version = '1.0.0';
  description?: string;
  /** Whether the documents say that a request takes a bearer token. */
  bearer = false;
  /** Serves the documents at /v3/api-docs. */
  docs = new Switch();
  /** Serves the documents, and Swagger UI at /swagger-ui/. */
  ui = new Switch();
}
