using Fsw.Ground.Networks;
using Fsw.Ground.Unicode;

namespace Fsw.Ground.Tests.Networks;

public class NodeNamesTests
{
    private static readonly NodeNames Names = new([("Imager", 1), ("Almeri\u0301a", 8), ("Hilltop", 9), ("25544", 2)]);

    [Theory]
    [InlineData("i\u0301", "\u00ED", "i\u0301")]
    [InlineData("\u212B", "\u00C5", "A\u030A")] // The Ångström sign is another code for a letter.
    [InlineData("e\u0302\u0323", "\u1EC7", "e\u0323\u0302")] // The mark below comes first.
    [InlineData("a\u0301\u0300", "\u00E1\u0300", "a\u0301\u0300")] // Marks of one class keep their order.
    [InlineData("a\u0305\u0301", "a\u0305\u0301", "a\u0305\u0301")] // The first mark is in the second's way.
    [InlineData("\u0958", "\u0915\u093C", "\u0915\u093C")] // It is excluded from composition.
    [InlineData("\u1103\u1162\u110C\u1165\u11AB", "\uB300\uC804", "\u1103\u1162\u110C\u1165\u11AB")]
    [InlineData("\U0001109A", "\U0001109A", "\U00011099\U000110BA")]
    public void A_text_has_the_normal_forms_of_the_Unicode_standard(string text, string nfc, string nfd)
    {
        Assert.Equal(nfc, Normalization.Composed(text));
        Assert.Equal(nfd, Normalization.Decomposed(nfc));
        Assert.Equal(nfd, Normalization.Decomposed(text));
    }

    [Theory]
    [InlineData("ALMER\u00CDA", 8L)]
    [InlineData(" almeri\u0301a ", 8L)]
    [InlineData("9", 9L)]
    [InlineData("77", 77L)]
    [InlineData("25544", 2L)]
    [InlineData("Almeria", null)]
    [InlineData("-9", null)]
    public void A_node_is_found_by_its_number_or_by_its_name_in_any_form(string text, long? id) =>
        Assert.Equal(id, Names.Find(text));

    [Fact]
    public void A_name_never_hides_a_named_nodes_number() => Assert.Equal(9, Names.With([("9", 1)]).Find("9"));

    [Fact]
    public void A_name_is_shown_in_NFC_and_on_one_line()
    {
        Assert.Equal("8 (Almer\u00EDa)", Names.Label(8));
        Assert.Equal("7", Names.Label(7));
        Assert.Equal("a [2J b", Names.With([("a\u001B[2J\nb", 7)]).NameOrNumber(7));
    }

    [Fact]
    public void A_name_that_is_given_to_another_node_leaves_the_first() =>
        Assert.Null(Names.With([("hilltop", 7)]).NameOf(9));

    [Fact]
    public void A_wrong_name_gets_the_closest_or_the_list()
    {
        Assert.Equal("did you mean \"Hilltop\"?", Names.Hint("HILTOP"));
        Assert.Contains("one of \"Imager\", ", Names.Hint("Goldstone"));
    }

    [Theory]
    [InlineData("Hilltop", "Hilltop")]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("+1", "'+1")]
    [InlineData("-1", "'-1")]
    [InlineData("@SUM(A1)", "'@SUM(A1)")]
    [InlineData(" =1", "' =1")]
    [InlineData("\tx", "\"'\tx\"")]
    [InlineData("\rx", "\"'\rx\"")]
    [InlineData("a;=1", "\"a;=1\"")]
    [InlineData("a \"b\", c", "\"a \"\"b\"\", c\"")]
    public void A_cell_of_text_is_never_a_formula(string text, string cell) => Assert.Equal(cell, CsvCell.Text(text));
}
