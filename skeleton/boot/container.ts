import type { Container } from 'apex-ts';

// Classes are injected without being listed here. Bind an interface or a plain value, or replace a service:
//
//   container.set(Mailer, SmtpMailer);
export default function bind(_container: Container): void {}
