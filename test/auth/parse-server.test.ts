import { describe, expect, it } from 'vitest';
import { overTls, parseServer, serverLabel } from '../../src/auth/parse-server.js';
import { mayLogInUnencrypted, tlsOptions } from '../../src/auth/tls-options.js';

const parse = (text: string) => parseServer(text, 'imap');

describe('a server name', () => {
  it.each([
    [
      'h',
      { host: 'h', port: 143, service: 'imap', security: 'starttls-if-offered', validateCertificate: true },
    ],
    ['h:1143/IMAP4rev1/NoTLS', { port: 1143, security: 'none' }],
    ['h/ssl/novalidate-cert', { port: 993, security: 'tls', validateCertificate: false }],
    ['h:993', { security: 'tls' }],
    ['h/ssl/tls1_2', { port: 993, security: 'tls', tlsVersion: 'TLSv1.2' }],
    ['h/tls', { port: 143, security: 'starttls' }],
    ['h/tryssl', { port: 143, security: 'try-tls' }],
    ['h/pop', { service: 'pop3', port: 110 }],
    ['h/service=NNTP/ssl', { service: 'nntp', port: 563 }],
    ['h/smtp', { port: 25 }],
    ['h/submit', { service: 'smtp', port: 587 }],
    ['h/submit/ssl', { port: 465 }],
    ['[::1]:1143', { host: '::1', port: 1143 }],
    [
      'h/user=Ann@example.org/authuser=root/auth=plain',
      { user: 'Ann@example.org', authUser: 'root', mechanism: 'PLAIN' },
    ],
    ['h/user="a/b \\"c\\""/secure', { user: 'a/b "c"', secure: true }],
    ['h/user=domain\\ann', { user: 'domain\\ann' }],
    ['h/anonymous/readonly/norsh/debug/loser', { anonymous: true, readOnly: true, allowTunnel: false }],
  ])('reads %s', (text, expected) => {
    expect(parse(text)).toMatchObject(expected);
  });

  it.each([
    ['', 'write it as'],
    ['h:0', 'the port must be'],
    ['h:imap', 'the port must be'],
    ['h/sll', 'unknown flag /sll'],
    ['h/constructor', 'unknown flag'],
    ['h/user', '/user needs a value'],
    ['h/user="ann', 'quotes'],
    ['h/ssl=yes', '/ssl takes no value'],
    ['h/service=gopher', 'unknown service gopher'],
    ['h/ssl/notls', '/ssl and /notls cannot be used together'],
    ['h/imap/pop3', 'cannot be used together'],
  ])('refuses "%s"', (text, reason) => {
    expect(() => parse(text)).toThrow(reason);
  });

  it('has a label, and a TLS port for /tryssl', () => {
    expect(serverLabel(parse('[::1]'))).toBe('[::1]:143');
    expect([overTls(parse('h/tryssl')).port, overTls(parse('h:1143/tryssl')).port]).toEqual([993, 1143]);
  });

  it('allows a password in clear only on loopback or under /notls, and never under /secure', () => {
    const allowed = ['localhost', '127.0.0.2', '[::1]', 'h/notls'];
    const refused = [
      'h',
      'h/tryssl',
      '127.example.org',
      'localhost.example.org',
      'localhost/secure',
      'h/notls/secure',
    ];
    expect([...allowed, ...refused].filter((text) => mayLogInUnencrypted(parse(text)))).toEqual(allowed);
  });

  it('gives TLS a name but never an address', () => {
    expect(tlsOptions(parse('h/tls1_3'))).toMatchObject({
      servername: 'h',
      minVersion: 'TLSv1.3',
      rejectUnauthorized: true,
    });
    expect(tlsOptions(parse('127.0.0.1'))).not.toHaveProperty('servername');
  });
});
