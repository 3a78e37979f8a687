# Reads lines of "path, format". Prints for each file its entry's name, residues and number of features, or the error.
use strict;
use Bio::SeqIO;

while (my $line = <STDIN>) {
    chomp $line;
    my ($path, $format) = split /\t/, $line;
    my $row = eval {
        my $entry = Bio::SeqIO->new(-file => $path, -format => $format =~ s/uniprot/swiss/r)->next_seq;
        join "\t", $entry->display_id, $entry->seq // "", scalar $entry->get_SeqFeatures;
    };
    print "$path\t", $row // "!" . $@ =~ s/\s+/ /gr, "\n";
}
