import { ApiHidden } from 'thaw/openapi';
import type { HttpSession } from 'thaw/security';
import { type BindingResult, Controller, Form, Get, Param, Post, ResponseEntity, View } from 'thaw/web';
import { DEPARTMENTS, type Employee, type EmployeeDetails } from './employee';
import type { Employees } from './employees';

@Controller()
@ApiHidden()
export class EmployeePages {
  constructor(private employees: Employees) {}

  @Get('/')
  @Get('/employees')
  list(session: HttpSession): View {
    const notice = session.get('notice');
    session.delete('notice');
    return new View('employees/list', { employees: this.employees.all(), notice });
  }

  @Get('/employees/new')
  blank(): View {
    return form({});
  }

  @Get('/employees/:id')
  edit(@Param('id') id: number): View {
    return form({ id, employee: this.employees.find(id) });
  }

  @Post('/employees/new')
  add(@Form() details: EmployeeDetails | undefined, { values, messages }: BindingResult, session: HttpSession) {
    if (!details) return form({ employee: values, messages }, 422);
    return backToList('notice.saved', this.employees.save(details), session);
  }

  @Post('/employees/:id')
  change(
    @Param('id') id: number,
    @Form() details: EmployeeDetails | undefined,
    { values, messages }: BindingResult,
    session: HttpSession,
  ) {
    if (!details) return form({ id, employee: values, messages }, 422);
    return backToList('notice.saved', this.employees.save(details, id), session);
  }

  @Post('/employees/:id/delete')
  remove(@Param('id') id: number, session: HttpSession) {
    return backToList('notice.deleted', this.employees.remove(id), session);
  }
}

function form({ id, ...model }: { id?: number; employee?: object; messages?: object }, status?: number): View {
  const heading = id === undefined ? 'action.add' : 'form.edit';
  return new View('employees/form', { heading, departments: DEPARTMENTS, ...model }, status);
}

function backToList(key: string, { name }: Employee, session: HttpSession): ResponseEntity {
  session.set('notice', { key, name });
  return ResponseEntity.redirect('/employees');
}
