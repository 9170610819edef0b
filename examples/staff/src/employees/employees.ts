import { Service } from 'thaw';
import { PermissionsAllowed } from 'thaw/security';
import { type Employee, type EmployeeDetails, NoSuchEmployee } from './employee';

const FIRST: Employee[] = [
  { id: 1, name: 'Ada Lovelace', email: 'ada@example.com', department: { id: 2 }, started: new Date('2019-03-04') },
  { id: 2, name: 'Grace Hopper', email: 'grace@example.com', department: { id: 1 }, started: new Date('2021-09-13') },
  { id: 3, name: 'Alan Turing', email: 'alan@example.com', department: { id: 2 }, started: new Date('2023-06-23') },
];

/** In memory, so each instance has its own and forgets them. The permissions hold for the pages and the API alike. */
@Service()
export class Employees {
  readonly #byId = new Map(FIRST.map((employee) => [employee.id, employee]));
  #lastId = FIRST.length;

  @PermissionsAllowed('employees:read')
  all(): Employee[] {
    return [...this.#byId.values()];
  }

  @PermissionsAllowed('employees:read')
  find(id: number): Employee {
    const employee = this.#byId.get(id);
    if (!employee) throw new NoSuchEmployee(`There is no employee ${id}.`);
    return employee;
  }

  @PermissionsAllowed('employees:write')
  save(details: EmployeeDetails, id?: number): Employee {
    const employee = { id: id === undefined ? ++this.#lastId : this.find(id).id, ...details };
    this.#byId.set(employee.id, employee);
    return employee;
  }

  @PermissionsAllowed('employees:delete')
  remove(id: number): Employee {
    const employee = this.find(id);
    this.#byId.delete(id);
    return employee;
  }
}
