// Package v1alpha1 holds the timetable.dev/v1alpha1 resources: TTNetwork,
// TTFlow and NodeFault.
//
// +kubebuilder:object:generate=true
// +groupName=timetable.dev
package v1alpha1

import (
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/schema"
)

// GroupVersion is the API group and version of every kind in this package.
var GroupVersion = schema.GroupVersion{Group: "timetable.dev", Version: "v1alpha1"}

// AddToScheme registers the three kinds and their lists.
func AddToScheme(s *runtime.Scheme) error {
	s.AddKnownTypes(GroupVersion,
		&TTNetwork{}, &TTNetworkList{},
		&TTFlow{}, &TTFlowList{},
		&NodeFault{}, &NodeFaultList{},
	)
	metav1.AddToGroupVersion(s, GroupVersion)
	return nil
}
