import type { IncomingMessage } from 'node:http';
import { ApexError, messageOf } from '../support/errors.ts';

/** Decides whose `X-Forwarded-*` headers are believed. */
export interface TrustedProxies {
  trusts(message: IncomingMessage): boolean;
  clientAddress(message: IncomingMessage): string;
}

export async function trustProxies(addresses: readonly string[]): Promise<TrustedProxies> {
  const peer = (message: IncomingMessage): string => message.socket.remoteAddress ?? '';
  if (addresses.length === 0) return { trusts: () => false, clientAddress: peer };

  const { default: proxyAddress } = await import('proxy-addr');
  try {
    const isTrusted = proxyAddress.compile([...addresses]);
    return {
      trusts: (message) => isTrusted(peer(message), 0),
      clientAddress: (message) => proxyAddress(message, isTrusted),
    };
  } catch (cause) {
    throw new ApexError('SETTING_INVALID', `TRUSTED_PROXIES is not valid (${messageOf(cause)}).`, {
      hint: 'List addresses or ranges, as in "127.0.0.1, 10.0.0.0/8".',
      cause,
    });
  }
}
