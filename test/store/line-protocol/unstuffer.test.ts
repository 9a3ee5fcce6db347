import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Unstuffer } from '../../../src/store/line-protocol/unstuffer.js';

it('gives back every byte, wherever the answer is cut', () => {
  const text = fc.array(fc.constantFrom('.', '..', '\r', '\n', '\r\n', 'a', '\xff', '\0'), { maxLength: 30 });
  fc.assert(
    fc.property(text, fc.array(fc.integer({ min: 0, max: 7 })), (parts, sizes) => {
      const content = parts.length === 0 ? '' : `${parts.join('')}\r\n`;
      let wire = Buffer.from(`${content.replace(/(^|\r\n)\./g, '$1..')}.\r\n+OK next`, 'latin1');
      const unstuffer = new Unstuffer();
      let rest = null;
      while (!rest && wire.length > 0) {
        const size = sizes.pop() ?? wire.length;
        rest = unstuffer.write(wire.subarray(0, size));
        wire = wire.subarray(size);
      }
      expect(unstuffer.content().toString('latin1')).toBe(content);
      expect(Buffer.concat([rest!, wire]).toString()).toBe('+OK next');
    }),
    { numRuns: 3000 },
  );
});
