import { Component } from 'thaw';
import type { TemplateHelper } from 'thaw/pages';

/** Templates call it by its bean's name. */
@Component()
export class DepartmentKey implements TemplateHelper {
  apply([id]: unknown[]): string {
    return `department.${id}`;
  }
}
