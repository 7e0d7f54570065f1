// Package cli has what the commands share: kinds of flag, input and output files, limits
// and signals, messages on standard error, and the printing of an answer.
package cli
