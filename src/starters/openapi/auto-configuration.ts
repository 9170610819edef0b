import { AutoConfiguration, ConditionalOnDeclaredProperty, Import } from 'thaw';
import { WriteOpenApi } from './write-documents.ts';

/** Writes `openapi.json` at build, once a file has a key under `thaw.openapi`. It serves nothing unless told to. */
@AutoConfiguration()
@ConditionalOnDeclaredProperty('thaw.openapi')
@Import(WriteOpenApi)
export class OpenApiAutoConfiguration {}
