// The decorators are applied by hand, as the compiler would, so that this needs no build.
import 'reflect-metadata';
import { Controller, Get, Inject, Injectable, Module, Param, Scope } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { announce, describeUser, Greeter, Users } from './services.js';

class UserController {
  constructor(users, greeter) {
    this.users = users;
    this.greeter = greeter;
  }

  show(id) {
    return describeUser(id, this.users, this.greeter);
  }
}

const { prototype } = UserController;
for (const [position, service] of [Users, Greeter].entries()) {
  Injectable({ scope: Scope.REQUEST })(service);
  Inject(service)(UserController, undefined, position);
}
Param('id')(prototype, 'show', 0);
Get(':id')(prototype, 'show', Object.getOwnPropertyDescriptor(prototype, 'show'));
Controller('users')(UserController);

class AppModule {}
Module({ controllers: [UserController], providers: [Users, Greeter] })(AppModule);

const app = await NestFactory.create(AppModule, new FastifyAdapter(), { logger: false });
announce(await app.listen(0, '127.0.0.1'));
