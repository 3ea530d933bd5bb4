// Finds one tree in another through the installed libvcpc. Run `npm install && node match.js`.
'use strict';
const koffi = require('koffi');

const library = koffi.load('libvcpc.so.1');
for (const name of ['vcpc_tree', 'vcpc_error', 'vcpc_options']) koffi.opaque(name);
const treeParse = library.func(`int32_t vcpc_tree_parse(const char *text, size_t length,
  const vcpc_options *options, _Out_ vcpc_tree **out, _Out_ vcpc_error **error)`);
const treeSize = library.func('size_t vcpc_tree_size(const vcpc_tree *tree)');
const treeFree = library.func('void vcpc_tree_free(vcpc_tree *tree)');
const match = library.func(`int32_t vcpc_match(const vcpc_tree *pattern, const vcpc_tree *host, int32_t relation,
  const vcpc_options *options, _Out_ bool *found, _Out_ uint32_t *map, size_t capacity, _Out_ vcpc_error **error)`);
const errorMessage = library.func('const char *vcpc_error_message(const vcpc_error *error)');
const errorFree = library.func('void vcpc_error_free(vcpc_error *error)');
const RELATION_SUBTREE = 0;

function call(func, ...args) {
  const error = [null];
  if (func(...args, error) === 0) return;
  const message = errorMessage(error[0]);
  errorFree(error[0]);
  throw new Error(message);
}

// Handles can be freed in any order, so the garbage collector may do it.
const trees = new FinalizationRegistry(treeFree);

class Tree {
  constructor(text) {
    const out = [null];
    call(treeParse, text, Buffer.byteLength(text), null, out);
    this.handle = out[0];
    trees.register(this, this.handle);
  }

  findIn(host) {
    const found = [false];
    const map = new Uint32Array(Number(treeSize(this.handle)));
    call(match, this.handle, host.handle, RELATION_SUBTREE, null, found, map, map.length);
    return found[0] ? map : null;
  }
}

console.log('map:', new Tree('{é{b}}').findIn(new Tree('{r{é{c}{b}}}')).join(' '));
try {
  new Tree('{a');
} catch (error) {
  console.log('error:', error.message);
}
