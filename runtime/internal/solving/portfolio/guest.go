package portfolio

import (
	"context"
	"time"
)

// Host is a search that lends the portfolio its cores.
type Host interface {
	// Visit is called now and then on the core that has been lent, and may keep it for a while, or until the context ends.
	// It is told whether the trees may yet end.
	Visit(ctx context.Context, mayEnd bool)
	// Spare does some work on a second core, if it can do without that.
	Spare(work func())
}

func (p *portfolio) visitHost(ctx context.Context, o outlook) {
	if p.host != nil {
		p.host.Visit(ctx, o > hopeless)
	}
}

// growOnSpareCore asks for most of a second core while the trees are hopeful.
func (p *portfolio) growOnSpareCore(ctx context.Context) {
	for g := (&grower{portfolio: p}); ; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(turn):
		}
		if outlook, isAhead := p.judge(); outlook == hopeful && isAhead {
			p.host.Spare(func() { g.grow(ctx, time.Duration(ofHeuristics[hopeful])*turn) })
		}
	}
}
