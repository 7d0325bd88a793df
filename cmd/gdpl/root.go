package main

import (
	"strings"

	"github.com/spf13/cobra"

	"gdpl/internal/frontend"
	"gdpl/internal/spell"
)

// commands holds a constructor for each command. Every command has a file of its own, which registers it.
var commands []func() *cobra.Command

func register(command func() *cobra.Command) { commands = append(commands, command) }

func newRoot() *cobra.Command {
	defaults := modelFlags{config: frontend.Config{Limits: 1}}
	root := &cobra.Command{
		Use:   "gdpl",
		Short: "GDPL models and solves linear generalized disjunctive programs",
		Long:  "GDPL models and solves linear generalized disjunctive programs. With no command, it starts the REPL.",
		Example: `  gdpl example strip > strip.gdpl
  gdpl run strip.gdpl`,
		Version:       ownVersion(),
		Args:          noCommand,
		RunE:          defaults.startREPL,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	for _, command := range commands {
		root.AddCommand(command())
	}
	root.SetHelpCommand(newHelp())
	addCompletion(root)
	return root
}

// noCommand explains a first argument that is no command.
func noCommand(root *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	if strings.HasSuffix(args[0], ".gdpl") {
		return usagef("there is no command %q; to solve the model: gdpl run %s", args[0], args[0])
	}
	var names []string
	for _, cmd := range root.Commands() {
		if !cmd.Hidden {
			names = append(names, cmd.Name())
		}
	}
	if near := spell.Nearest(args[0], names); args[0] == "solve" {
		return usagef("there is no command %q; did you mean run?", args[0])
	} else if near != "" {
		return usagef("there is no command %q; did you mean %s?", args[0], near)
	}
	return usagef("there is no command %q", args[0])
}

// newHelp takes the place of cobra's, which has no example and takes an unknown topic for a success.
func newHelp() *cobra.Command {
	return &cobra.Command{
		Use:     "help [COMMAND]",
		Short:   "Show how a command is used",
		Example: "  gdpl help run",
		RunE: func(cmd *cobra.Command, args []string) error {
			topic, rest, err := cmd.Root().Find(args)
			if err != nil || len(rest) > 0 {
				return noCommand(cmd.Root(), args)
			}
			topic.InitDefaultHelpFlag()
			return topic.Help()
		},
	}
}

// addCompletion adds cobra's command for shell completions, with examples.
func addCompletion(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	completion, _, _ := root.Find([]string{"completion"})
	completion.Example = "  source <(gdpl completion bash)"
	completion.RunE = func(*cobra.Command, []string) error { return usagef("name a shell: bash, zsh, fish or powershell") }
	for _, shell := range completion.Commands() {
		shell.Example = "  gdpl completion " + shell.Name() + " > gdpl." + shell.Name()
	}
}
