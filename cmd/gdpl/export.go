package main

import "github.com/spf13/cobra"

func init() { register(newExport) }

func newExport() *cobra.Command {
	var model modelFlags
	var path string
	cmd := &cobra.Command{
		Use:   "export MODEL -o FILE",
		Short: "Write a model as an LP, MPS, .nl or LaTeX file",
		Long:  "Write the compiled MILP for another solver (.lp or .mps), or the model as written for a paper (.tex).\nA nonlinear model needs .nl.",
		Example: `  gdpl export strip.gdpl -o strip.lp
  gdpl export strip.gdpl --reform hull --plain -o strip.mps
  gdpl export strip.gdpl -o strip.tex`,
		Args: oneModel,
		RunE: func(cmd *cobra.Command, args []string) error {
			job, err := model.open(cmd, args[0])
			if err != nil {
				return err
			}
			return job.Export(cmd.Context(), path)
		},
	}
	cmd.Flags().StringVarP(&path, "out", "o", "", "write to `FILE` (.lp, .mps, .nl or .tex)")
	_ = cmd.MarkFlagRequired("out")
	model.addData(cmd)
	model.addCompile(cmd)
	return cmd
}
