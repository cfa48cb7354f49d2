package v1alpha1

// Durations and speeds stay strings, and are parsed object by object: one
// value that failed to decode would stop the informer for its whole kind.

// Duration is a Go duration string, such as "250us" or "1.5ms".
// +kubebuilder:validation:MaxLength=32
// +kubebuilder:validation:Pattern=`^(0|(([0-9]+(\.[0-9]*)?|\.[0-9]+)(ns|us|µs|μs|ms|s|m|h))+)$`
type Duration string

// Speed is a bit rate with its unit, such as "100Mbps" or "2.5Gbps".
// +kubebuilder:validation:MaxLength=32
// +kubebuilder:validation:Pattern=`^[0-9]+(\.[0-9]+)?[kKMGT]?bps$`
type Speed string

// Name names a switch, an end system or an application. The three share one
// name space, and letter case matters.
// +kubebuilder:validation:MaxLength=63
// +kubebuilder:validation:Pattern=`^[A-Za-z0-9]([A-Za-z0-9._-]*[A-Za-z0-9])?$`
type Name string

// Endpoint is one end of a link: "node" or "node:interface".
// +kubebuilder:validation:MaxLength=127
// +kubebuilder:validation:Pattern=`^[A-Za-z0-9]([A-Za-z0-9._-]*[A-Za-z0-9])?(:[A-Za-z0-9][A-Za-z0-9._/:-]*)?$`
type Endpoint string

// Priority is an IEEE 802.1Q priority.
// +kubebuilder:validation:Minimum=0
// +kubebuilder:validation:Maximum=7
type Priority int32
