export class Users {
  find(id) {
    return { id, name: `User ${id}` };
  }
}

export class Greeter {
  greet(name) {
    return `Hello, ${name}`;
  }
}

export function describeUser(key, users, greeter) {
  const { id, name } = users.find(key);
  return { id, name, greeting: greeter.greet(name) };
}

// A framework without injection shares one of each.
export const users = new Users();
export const greeter = new Greeter();

export function announce(server) {
  console.log(`http://127.0.0.1:${server.address().port}`);
}
