# The Perl workload: groups the words of a text by their letters.
use strict;
use warnings;

my %groups;
while (my $line = <>) {
    $groups{ join '', sort split //, $1 }{$1}++ while $line =~ /(\w+)/g;
}
print scalar(keys %groups), "\n";
