package cluster

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"testing"

	"github.com/timetable-tsn/timetable/api/v1alpha1"
	"github.com/timetable-tsn/timetable/internal/contingency"
	"github.com/timetable-tsn/timetable/solver/plan"
)

// awaitPrepared waits until every fault that may follow a revision has been planned.
func (s *site) awaitPrepared(revision int64) *v1alpha1.Survivability {
	s.Helper()
	var summary *v1alpha1.Survivability
	s.eventually(func() error {
		if summary = s.awaitRevision(revision).Survivability; summary == nil || summary.Revision != revision {
			return fmt.Errorf("want a summary of revision %d, have %+v", revision, summary)
		}
		return nil
	})
	return summary
}

func newLadder(t *testing.T) *site {
	s := newSite(t, "ladder")
	s.kubectl("apply", "-f", ladder)
	s.shows("get ttn", `ladder +True .* 5/5`)
	return s
}

func TestPreparedPlansTakeTheNetworkDownTheLadder(t *testing.T) {
	s := newLadder(t)
	revision := s.plan().Revision
	summary := s.awaitPrepared(revision)
	var offline contingency.Report
	s.must(json.Unmarshal([]byte(s.ttctl(s.planJSON(), "survive", "-f", ladder, "--previous", "-", "-o", "json")), &offline))
	var points []string
	for _, p := range summary.SinglePointsOfFailure {
		points = append(points, p.Fault)
	}
	equal(s, "the single points of failure", points, offline.SinglePointsOfFailure)
	equal(s, "the strategies", summary.Strategies, offline.Strategies)
	equal(s, "the counts", fmt.Sprint(summary.Survived, " ", summary.Prepared), "17/23 23")

	faults, _ := filepath.Glob(ladder + "/faults/*.yaml")
	manifests := []string{"plan", "--previous", "-", "-o", "json", "-f", ladder}
	for i, strategy := range []plan.Strategy{plan.Local, plan.Elastic, plan.Global, plan.Degraded} {
		s.awaitPrepared(revision)
		manifests = append(manifests, "-f", faults[i])
		want := s.ttctl(s.planJSON(), manifests...)
		s.kubectl("apply", "-f", faults[i])
		revision++
		s.shows("get -f "+faults[i], fmt.Sprintf(`True +%d +%s +\S+ +true`, revision, strategy))
		equal(s, "the prepared plan", s.planJSON(), want)
		equal(s, "the network's prepared flag", *s.awaitRevision(revision).Prepared, true)
		s.publishes(s.plan())
	}
	equal(s, "vision's period on its node", s.schedule("server").Applications[1].PeriodNs, 16e6)
	s.kubectl("wait", "--for=condition=Nominal=false", "ttnetwork/ladder")

	s.kubectl("delete", "nodefaults", "--all")
	s.kubectl("wait", "--for=condition=Nominal", "ttnetwork/ladder")
	s.kubectl("wait", "--for=condition=AllRunning", "ttnetwork/ladder")
	equal(s, "the prepared flag after a repair", *s.awaitRevision(revision + 1).Prepared, false)
}

func TestAnEditDropsThePreparedPlans(t *testing.T) {
	s := newLadder(t)
	revision := s.plan().Revision
	s.awaitPrepared(revision)

	// The edit moves nothing, but rules out the detour that was prepared.
	s.patch("ttflow/position", "deadline: 10us, fallback: null")
	s.shows("get ttn ladder -o jsonpath={.status.survivability.singlePointsOfFailure}", `link sw1 - sw3`)
	equal(s, "the revision", s.plan().Revision, revision)
	s.apply("NodeFault", "cut", "network: ladder, node: sw3, peer: sw1")
	s.shows("get ttf,nf", `position .*False +Stopped .*the deadline is 10us`, `cut .*True .* true`)
}

func TestReplicasAndClassesShowInStatusAndSchedules(t *testing.T) {
	s := newLadder(t)
	s.kubectl("wait", "--for=condition=Redundant", "ttflow/setpoint")
	s.shows("get ttf", `image +ladder +True +Routed +250us +278us`)
	received := s.schedule("drive").Receives
	equal(s, "the replicas' skew", []int64{*received[0].Redundancy.SkewNs, *received[1].Redundancy.SkewNs}, []int64{5400, 5400})
	if received[0].DestinationMAC == received[1].DestinationMAC {
		t.Error("the replicas share a stream")
	}
	// One frame of 12,160 bits in every 250 us, drained within 125 us.
	shaper := s.schedule("camera").Shapers[0]
	equal(s, "the shaper", []int64{int64(*shaper.Priority), shaper.ReservedBps, shaper.IdleSlopeBps}, []int64{3, 48_640_000, 97_280_000})

	s.apply("NodeFault", "cut", "network: ladder, node: sw1, peer: sw3")
	s.kubectl("wait", "--for=condition=Redundant=false", "ttflow/setpoint")
	s.shows("get ttf,ttn,events", `setpoint +ladder +True .*it has 1 of 2 replicas`, `1 flow short of replicas \(setpoint\)`, `Warning +TooFewRoutes`)
	received[1].Redundancy.SkewNs = nil
	equal(s, "the surviving replica", s.schedule("drive").Receives, received[1:])
}
