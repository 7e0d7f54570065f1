package main

import "github.com/spf13/cobra"

// extraCommands are the commands that their own files register.
var extraCommands []func() *cobra.Command
