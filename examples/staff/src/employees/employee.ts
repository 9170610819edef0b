import { Email, NotBlank, Past, Size } from 'thaw';

export const DEPARTMENTS = [1, 2, 3] as const;

export interface Department {
  /** 1 is engineering, 2 research and 3 operations. */
  id: (typeof DEPARTMENTS)[number];
}

/** What a form or a client says of an employee. */
export class EmployeeDetails {
  @NotBlank({ message: 'invalid.name' })
  @Size({ max: 60, message: 'invalid.name.size' })
  name!: string;

  @Email({ message: 'invalid.email' })
  email!: string;

  department!: Department;

  /** The first day at work. */
  @Past({ message: 'invalid.started' })
  started!: Date;
}

/** Someone who works here. */
export interface Employee extends EmployeeDetails {
  id: number;
}

export class NoSuchEmployee extends Error {}
