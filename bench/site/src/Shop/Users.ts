export class Users {
  find(id: string): { id: string; name: string } {
    return { id, name: `User ${id}` };
  }
}
