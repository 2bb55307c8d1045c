// Package daemon runs a database server for tests, in a private folder that goes when it is stopped.
package daemon

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"syscall"
	"time"
)

// A Daemon is a server's folder and, once it is started, its process.
type Daemon struct {
	// Folder holds both the data and the socket.
	Folder string

	quit       syscall.Signal
	attributes *syscall.SysProcAttr
	process    *os.Process
	exited     chan struct{}
	// log may be read once exited is closed.
	log bytes.Buffer
}

// New makes the folder for a server that the signal ends at once. The caller must call Stop.
func New(name string, quit syscall.Signal) (*Daemon, error) {
	folder, err := os.MkdirTemp("", "tql-"+name+"-")
	if err != nil {
		return nil, err
	}
	attributes, err := confine(folder, quit)
	if err != nil {
		return nil, errors.Join(err, os.Remove(folder))
	}
	return &Daemon{Folder: folder, quit: quit, attributes: attributes}, nil
}

func (d *Daemon) command(program string, args []string) *exec.Cmd {
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.SysProcAttr = d.Folder, d.attributes
	return cmd
}

// Prepare runs a program to its end, as the server's user.
func (d *Daemon) Prepare(program string, args ...string) error {
	if out, err := d.command(program, args).CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", program, err, out)
	}
	return nil
}

// Start starts the server, and returns when ping succeeds.
func (d *Daemon) Start(ping func() error, program string, args ...string) error {
	cmd := d.command(program, args)
	cmd.Stdout, cmd.Stderr = &d.log, &d.log
	started := make(chan error)
	d.exited = make(chan struct{})
	go func() {
		// The signal for a parent's death comes when the starting thread ends, so that thread is kept.
		runtime.LockOSThread()
		defer close(d.exited)
		err := cmd.Start()
		started <- err
		if err == nil {
			_ = cmd.Wait()
		}
	}()
	if err := <-started; err != nil {
		return err
	}
	d.process = cmd.Process
	deadline := time.After(time.Minute)
	for {
		err := ping()
		if err == nil {
			return nil
		}
		select {
		case <-d.exited:
			return fmt.Errorf("%s ended at once:\n%s", program, &d.log)
		case <-deadline:
			return fmt.Errorf("%s did not start within a minute: %w", program, err)
		case <-time.After(20 * time.Millisecond):
		}
	}
}

// Halt ends the server, if it was started, and keeps the folder, so that Start may be called again.
func (d *Daemon) Halt() error {
	if d.process == nil {
		return nil
	}
	if err := d.process.Signal(d.quit); err != nil && !errors.Is(err, os.ErrProcessDone) {
		return err
	}
	<-d.exited
	return nil
}

// Stop halts the server and removes the folder.
func (d *Daemon) Stop() error {
	if err := d.Halt(); err != nil {
		return err
	}
	return os.RemoveAll(d.Folder)
}
