import assert from 'node:assert/strict';
import { test } from 'uvu';
import { paint } from '../../scripts/terminal.js';

const stream = (isTTY: boolean, hasColors: boolean): any => ({ isTTY, hasColors: () => hasColors });

test('colour is only for a terminal that wants it', () => {
  assert.equal(paint('red', 'fail', stream(true, true)), '\u001b[31mfail\u001b[39m');
  assert.equal(paint('red', 'fail', stream(true, false)), 'fail');
  assert.equal(paint('red', 'fail', stream(false, true)), 'fail');
});

test.run();
