package sweep

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/selfishlab/selfishlab/internal/safe"
	"github.com/selfishlab/selfishlab/internal/work"
)

// MostShards is the longest job array that Slurm accepts by default.
const MostShards = 1000

// Slurm submits a command as a job array, each task with its own --shard, and
// waits for it. The program and the folder must be on a file system that the
// cluster shares. Tasks that fail leave their points missing.
func (f *Folder) Slurm(ctx context.Context, command []string, shards int, options []string) error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("sbatch is not on the PATH; use --engine local, or --shard with another scheduler")
	}
	here, errHere := os.Getwd()
	logs, errLogs := filepath.Abs(filepath.Join(f.Dir, "logs"))
	if err := cmp.Or(errHere, errLogs, os.MkdirAll(logs, 0o777)); err != nil {
		return work.Fail(err)
	}
	sbatch := exec.Command("sbatch", append([]string{"--parsable", "--wait", "--job-name=selfishlab", fmt.Sprintf("--array=1-%d", shards),
		"--output=" + filepath.Join(strings.ReplaceAll(logs, "%", "%%"), "%a.log")}, options...)...)
	sbatch.Stdin = strings.NewReader(fmt.Sprintf("#!/bin/sh\ncd %s && exec %s --jobs \"${SLURM_CPUS_PER_TASK:-1}\" --shard \"$SLURM_ARRAY_TASK_ID/%d\"\n",
		safe.Shell(here), safe.Shell(command...), shards))
	var complaint strings.Builder
	sbatch.Stderr = &complaint
	stdout, err := sbatch.StdoutPipe()
	if err = cmp.Or(err, sbatch.Start()); err != nil {
		return work.Fail(err)
	}
	line, _ := bufio.NewReader(stdout).ReadString('\n')
	job, _, _ := strings.Cut(strings.TrimSpace(line), ";")
	if job == "" {
		sbatch.Wait()
		return cmp.Or(ctx.Err(), work.Fail(fmt.Errorf("sbatch refused the job: %s", strings.Join(strings.Fields(complaint.String()), " "))))
	}

	ended := make(chan error, 1)
	go func() { ended <- sbatch.Wait() }()
	for done, tick := f.stored(), time.Tick(time.Second); ; {
		select {
		case <-tick:
			now := f.stored()
			work.Advance(ctx, float64(now-done)/float64(f.Points()))
			done = now
			continue
		case <-ended:
		case <-ctx.Done():
			sbatch.Process.Kill()
		}
		if ctx.Err() != nil {
			exec.Command("scancel", job).Run() // at worst the job finishes its points
		}
		return ctx.Err()
	}
}

// stored returns about how many points are stored, without reading them.
func (f *Folder) stored() int {
	entries, _ := os.ReadDir(filepath.Join(f.Dir, pointsDir))
	return len(entries)
}
