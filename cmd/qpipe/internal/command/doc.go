// Package command does the work of the commands. Each has a type that holds its flags,
// and files that are named after it.
package command
