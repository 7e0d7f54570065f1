package cluster_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/qpipe/qpipe/cluster"
	"github.com/qpipe/qpipe/parse"
	"github.com/qpipe/qpipe/pipeline"
)

func Example() {
	ctx := context.Background()
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	f, err := parse.File(ctx, "testdata/random.qdimacs", parse.Options{})
	check(err)
	dir, err := os.MkdirTemp("", "parts")
	check(err)
	defer os.RemoveAll(dir)

	d, err := cluster.Split(ctx, f, dir, cluster.Options{Parts: 4})
	check(err)
	// On a cluster, each job calls cluster.Open(dir) and runs one part.
	for part := 1; part <= d.Parts(); part++ {
		_, err := d.Run(ctx, part, pipeline.Options{})
		check(err)
	}
	answer, err := d.Join(ctx, cluster.JoinOptions{})
	check(err)
	fmt.Println(d.Parts(), "parts:", answer.Verdict, "by a move of", len(answer.Move), "values")
	// Output: 4 parts: true by a move of 3 values
}
