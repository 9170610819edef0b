import type { Locale } from 'thaw/pages';
import {
  ControllerAdvice,
  ExceptionHandler,
  ResponseStatusException,
  ValidationException,
  type WebRequest,
} from 'thaw/web';
import type { NoSuchEmployee } from './employees/employee';

/** What a handler throws is answered as usual: with a page for a browser, and as a problem for a program. */
@ControllerAdvice()
export class Errors {
  @ExceptionHandler()
  notFound({ message }: NoSuchEmployee): never {
    throw new ResponseStatusException(404, message);
  }

  @ExceptionHandler()
  translate({ errors, status }: ValidationException, { attributes }: WebRequest): never {
    const locale = attributes.locale as Locale;
    throw new ValidationException(
      errors.map((error) => ({ ...error, message: locale.message(error.message) })),
      status,
    );
  }
}
