# write STORE FORMAT FILE... | parse STORE NAMESPACE KEY...
use strict;
use Bio::DB::Flat;
use File::Basename;

my ($action, $store, $kind, @rest) = @ARGV;
my @place = (-directory => dirname($store), -dbname => basename($store));
if ($action eq 'write') {
    Bio::DB::Flat->new(@place, -index => 'binarysearch', -format => $kind, -write_flag => 1)
        ->build_index(@rest);
    exit;
}
my $db = Bio::DB::Flat->new(@place);
for my $key (@rest) {
    my ($entry) = $kind eq 'ID' ? $db->get_Seq_by_id($key) : $db->get_Seq_by_secondary($kind, $key);
    print $entry->seq, "\n";
}
