import Fastify from 'fastify';
import { describeUser, greeter, users } from './services.js';

const text = { type: 'string' };
const schema = { response: { 200: { type: 'object', properties: { id: text, name: text, greeting: text } } } };

const app = Fastify();
app.get('/users/:id', { schema }, (request, reply) => {
  reply.send(describeUser(request.params.id, users, greeter));
});
console.log(await app.listen({ host: '127.0.0.1', port: 0 }));
