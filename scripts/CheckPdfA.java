// Run by scripts/check-pdfa. Prints "FILE: passes", or one line for each rule of PDF/A-3b that the file breaks.
import java.io.File;
import java.util.TreeSet;
import org.verapdf.gf.foundry.VeraGreenfieldFoundryProvider;
import org.verapdf.pdfa.Foundries;
import org.verapdf.pdfa.flavours.PDFAFlavour;

class CheckPdfA {
  static boolean passes(String path) throws Exception {
    var verapdf = Foundries.defaultInstance();
    try (var pdf = verapdf.createParser(new File(path), PDFAFlavour.PDFA_3_B)) {
      var report = verapdf.createValidator(PDFAFlavour.PDFA_3_B, false).validate(pdf);
      var lines = new TreeSet<String>();
      for (var broken : report.getTestAssertions()) {
        lines.add("clause " + broken.getRuleId().getClause() + ": " + broken.getMessage());
      }
      if (report.isCompliant()) lines.add("passes");
      lines.forEach(line -> System.out.println(path + ": " + line));
      return report.isCompliant();
    }
  }

  public static void main(String[] paths) throws Exception {
    VeraGreenfieldFoundryProvider.initialise();
    boolean all = paths.length > 0;
    for (String path : paths) all &= passes(path);
    System.exit(all ? 0 : 1);
  }
}
