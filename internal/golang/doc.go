// Package golang has no code. The packages beneath it turn Go source into a
// transition system:
//
//   - source parses and type-checks a model, with stand-ins for parts of the
//     standard library, and builds its SSA form;
//   - code lowers that to a register code;
//   - vm runs the register code, one step at a time;
//   - paths lists the paths through an operation, for proofs.
//
// Its tests check all four together, on the models in testdata/verdicts.
package golang
